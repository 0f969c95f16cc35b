brand-switching: {has: [period, gap, switches, measure, brands, smallest]}
brand-switching $period: {default: week, choices: [day, week, month, quarter, year, auto]}
brand-switching $gap: {default: 30m}
brand-switching $switches: {default: within, choices: [within, between, rows]}
brand-switching $measure: {default: sessions, choices: [sessions, events, amount]}
brand-switching $brands: {default: null}
brand-switching $smallest: {default: 0, min: 0, max: 100}
churn-by-plan: {has: [period, gap, measure, plans]}
churn-by-plan $period: {default: week, choices: [day, week, month, quarter, year, auto]}
churn-by-plan $gap: {default: 30m}
churn-by-plan $measure: {default: sessions, choices: [sessions, events, amount]}
churn-by-plan $plans: {default: null}
customer-corridors: {has: [radius, views]}
customer-corridors $radius: {default: 1km}
customer-corridors $views: {default: [overview]}
fake-orders: {has: [label, labels, id, features, words, frequency, pairs, signs, learner, hollow, interval, threshold]}
fake-orders $label: {default: fake}
fake-orders $labels: {default: null}
fake-orders $id: {default: null}
fake-orders $features: {default: null}
fake-orders $words: {default: null}
fake-orders $frequency: {default: 5m}
fake-orders $pairs: {default: true}
fake-orders $signs: {default: false}
fake-orders $learner: {default: tree, choices: [tree, boosting]}
fake-orders $hollow: {default: null}
fake-orders $interval: {default: null}
fake-orders $threshold: {default: null, min: 0, max: 1}
gains-and-losses: {has: [period, change, unit]}
gains-and-losses $period: {default: null, choices: [day, week, month, quarter, year]}
gains-and-losses $change: {default: false}
gains-and-losses $unit: {default: null}
habit-tracking: {has: [period, measure, gap, break]}
habit-tracking $period: {default: week, choices: [day, week, month, quarter, year, auto]}
habit-tracking $measure: {default: sessions, choices: [sessions, events, amount]}
habit-tracking $gap: {default: 30m}
habit-tracking $break: {default: 1, min: 0, max: 12}
hashtag-rivalry: {has: [keywords, label, leaders, per-topic, step, window, stretch, period]}
hashtag-rivalry $keywords: {default: {Economy: ['#economy'], Jobs: ['#jobs'], Health: ['#health', nurse*], Housing: ['#housing', landlord*], Climate: ['#climate'], Energy: ['#energy'], Schools: ['#schools'], Transport: ['#transport']}}
hashtag-rivalry $label: {default: relevant}
hashtag-rivalry $leaders: {default: 30}
hashtag-rivalry $per-topic: {default: 10}
hashtag-rivalry $step: {default: null}
hashtag-rivalry $window: {default: null}
hashtag-rivalry $stretch: {default: null, choices: [dense, all]}
hashtag-rivalry $period: {default: null}
landing-page-paths: {has: [root, site, gap, highlight, entrances, method, views, background, fold-ids]}
landing-page-paths $root: {default: null}
landing-page-paths $site: {default: null}
landing-page-paths $gap: {default: 30m}
landing-page-paths $highlight: {default: null}
landing-page-paths $entrances: {default: false}
landing-page-paths $method: {default: usage, choices: [usage, structure, paths]}
landing-page-paths $views: {default: [structure, usage]}
landing-page-paths $background: {default: false}
landing-page-paths $fold-ids: {default: false}
origin-destination: {has: [unit, region, min-count, period, net]}
origin-destination $unit: {default: trips}
origin-destination $region: {default: null}
origin-destination $min-count: {default: 0}
origin-destination $period: {default: null, choices: [day, week, month, quarter, year, auto]}
origin-destination $net: {default: false}
paths-through-a-page: {has: [pages, site, gap, min-clicks, background, fold-ids]}
paths-through-a-page $pages: {default: null}
paths-through-a-page $site: {default: null}
paths-through-a-page $gap: {default: 30m}
paths-through-a-page $min-clicks: {default: 0, min: 0}
paths-through-a-page $background: {default: false}
paths-through-a-page $fold-ids: {default: false}
payment-audit: {has: [peers, limit]}
payment-audit $peers: {default: null}
payment-audit $limit: {default: null}
retention-report: {has: [period, gap, window]}
retention-report $period: {default: week, choices: [day, week, month, quarter, year, auto]}
retention-report $gap: {default: 30m}
retention-report $window: {default: null}
seasonal-traffic: {has: [period, unit, region]}
seasonal-traffic $period: {default: quarter, choices: [day, week, month, quarter, year, auto]}
seasonal-traffic $unit: {default: trips}
seasonal-traffic $region: {default: null}
site-health: {has: [site, gap, entrances]}
site-health $site: {default: null}
site-health $gap: {default: 30m}
site-health $entrances: {default: auto}
site-map: {has: [root, pages]}
site-map $root: {default: null}
site-map $pages: {default: null, min: 1, max: 2000}
store-cannibalisation: {has: [period, radius, region, store, compare]}
store-cannibalisation $period: {default: month, choices: [day, week, month, quarter, year, auto]}
store-cannibalisation $radius: {default: 300m}
store-cannibalisation $region: {default: null}
store-cannibalisation $store: {default: null}
store-cannibalisation $compare: {default: null}
store-network: {has: [region]}
store-network $region: {default: null}
subscriptions: {has: [period, measure, plans]}
subscriptions $period: {default: month, choices: [day, week, month, quarter, year, auto]}
subscriptions $measure: {default: sessions, choices: [sessions, amount]}
subscriptions $plans: {default: null}
tag-trends: {has: [tags, by, period, measure, topics]}
tag-trends $tags: {default: tags}
tag-trends $by: {default: null}
tag-trends $period: {default: null}
tag-trends $measure: {default: share, choices: [share, posts]}
tag-trends $topics: {default: null}
topic-rivalry: {has: [step, window, stride, stretch, alpha, leaders, focus, period, show]}
topic-rivalry $step: {default: null}
topic-rivalry $window: {default: null}
topic-rivalry $stride: {default: null}
topic-rivalry $stretch: {default: null, choices: [dense, all]}
topic-rivalry $alpha: {default: 0.05, min: 0.01, max: 0.5}
topic-rivalry $leaders: {default: 500}
topic-rivalry $focus: {default: null}
topic-rivalry $period: {default: null}
topic-rivalry $show: {default: null, choices: [auto, attention, coopetition]}
topic-trends: {has: [period, measure, topics]}
topic-trends $period: {default: null}
topic-trends $measure: {default: share, choices: [share, posts]}
topic-trends $topics: {default: null}
unusual-sales: {has: [score, peers, limit, importance, order, labels, id, signs, interval, anonymize]}
unusual-sales $score: {default: quantity}
unusual-sales $peers: {default: null}
unusual-sales $limit: {default: null}
unusual-sales $importance: {default: peak, choices: [peak, salient, total]}
unusual-sales $order: {default: saliency, choices: [saliency, similarity]}
unusual-sales $labels: {default: null}
unusual-sales $id: {default: null}
unusual-sales $signs: {default: false}
unusual-sales $interval: {default: null}
unusual-sales $anonymize: {default: false}
ways-in: {has: [site, gap, entrances, root, goal, background, fold-ids]}
ways-in $site: {default: null}
ways-in $gap: {default: 30m}
ways-in $entrances: {default: auto}
ways-in $root: {default: null}
ways-in $goal: {default: null}
ways-in $background: {default: true}
ways-in $fold-ids: {default: true}
word-trends: {has: [keywords, period, measure, topics]}
word-trends $keywords: {default: auto}
word-trends $period: {default: null}
word-trends $measure: {default: share, choices: [share, posts]}
word-trends $topics: {default: null}
