brand-switching: {has: [period, gap, brands, smallest]}
brand-switching $period: {default: week, choices: [day, week, month, quarter]}
brand-switching $gap: {default: 30m}
brand-switching $brands: {default: null}
brand-switching $smallest: {default: 0, min: 0, max: 100}
churn-by-plan: {has: [period, gap, plans]}
churn-by-plan $period: {default: week, choices: [day, week, month, quarter]}
churn-by-plan $gap: {default: 30m}
churn-by-plan $plans: {default: null}
customer-corridors: {has: [radius, views]}
customer-corridors $radius: {default: 1km}
customer-corridors $views: {default: [overview]}
fake-orders: {has: [label, labels, id, features, words, frequency, pairs, hollow, interval, threshold]}
fake-orders $label: {default: fake}
fake-orders $labels: {default: null}
fake-orders $id: {default: null}
fake-orders $features: {default: null}
fake-orders $words: {default: null}
fake-orders $frequency: {default: 5m}
fake-orders $pairs: {default: true}
fake-orders $hollow: {default: null}
fake-orders $interval: {default: null}
fake-orders $threshold: {default: null, min: 0, max: 1}
gains-and-losses: {has: [period, change, unit]}
gains-and-losses $period: {default: null, choices: [day, week, month, quarter, year]}
gains-and-losses $change: {default: false}
gains-and-losses $unit: {default: null}
habit-tracking: {has: [gap, break]}
habit-tracking $gap: {default: 30m}
habit-tracking $break: {default: 1, min: 0, max: 12}
hashtag-rivalry: {has: [keywords, label, leaders, per-topic, step, window]}
hashtag-rivalry $keywords: {default: {Economy: ['#economy'], Jobs: ['#jobs'], Health: ['#health', nurse*], Housing: ['#housing', landlord*], Climate: ['#climate'], Energy: ['#energy'], Schools: ['#schools'], Transport: ['#transport']}}
hashtag-rivalry $label: {default: relevant}
hashtag-rivalry $leaders: {default: 30}
hashtag-rivalry $per-topic: {default: 10}
hashtag-rivalry $step: {default: null}
hashtag-rivalry $window: {default: null}
landing-page-paths: {has: [root, site, gap, highlight]}
landing-page-paths $root: {default: null}
landing-page-paths $site: {default: null}
landing-page-paths $gap: {default: 30m}
landing-page-paths $highlight: {default: null}
origin-destination: {has: [unit, region, min-count]}
origin-destination $unit: {default: trips}
origin-destination $region: {default: null}
origin-destination $min-count: {default: 0}
paths-through-a-page: {has: [pages, site, gap, min-clicks]}
paths-through-a-page $pages: {default: null}
paths-through-a-page $site: {default: null}
paths-through-a-page $gap: {default: 30m}
paths-through-a-page $min-clicks: {default: 0, min: 0}
seasonal-traffic: {has: [period, unit, region]}
seasonal-traffic $period: {default: quarter, choices: [day, week, month, quarter, year]}
seasonal-traffic $unit: {default: trips}
seasonal-traffic $region: {default: null}
site-map: {has: [root, pages]}
site-map $root: {default: null}
site-map $pages: {default: null, min: 1, max: 2000}
store-cannibalisation: {has: [period, radius, region, store]}
store-cannibalisation $period: {default: month, choices: [day, week, month, quarter, year]}
store-cannibalisation $radius: {default: 300m}
store-cannibalisation $region: {default: null}
store-cannibalisation $store: {default: null}
topic-rivalry: {has: [step, window, stride, alpha, leaders, focus]}
topic-rivalry $step: {default: null}
topic-rivalry $window: {default: null}
topic-rivalry $stride: {default: null}
topic-rivalry $alpha: {default: 0.05, min: 0.01, max: 0.5}
topic-rivalry $leaders: {default: 500}
topic-rivalry $focus: {default: null}
unusual-sales: {has: [score, importance, order, labels, id, interval, anonymize]}
unusual-sales $score: {default: quantity}
unusual-sales $importance: {default: peak, choices: [peak, salient, total]}
unusual-sales $order: {default: saliency, choices: [saliency, similarity]}
unusual-sales $labels: {default: null}
unusual-sales $id: {default: null}
unusual-sales $interval: {default: null}
unusual-sales $anonymize: {default: false}
