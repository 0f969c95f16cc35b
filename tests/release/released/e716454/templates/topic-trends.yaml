# See which topics rise, fall and burst, from posts that have a time and a topic.
wakeline: 1
title: How does attention shift among topics?
data: {sample: trending-posts}
params:
  period: {description: "The time over which posts are counted, such as day, week, month or 4h. By default, chosen from the data."}
  measure: {default: share, choices: [share, posts], description: What a strip's thickness shows.}
  topics: {description: "How many topics to draw, or a list of their names."}
mark: {type: river, period: $period, measure: $measure, topics: $topics}
