# See which subjects rise, fall and burst, from posts that have only a time and a text.
wakeline: 1
title: How does attention shift among subjects?
data: {sample: untagged-posts}
params:
  keywords: {default: auto, description: "Each topic's words, phrases and hashtags, or auto to have some proposed."}
  period: {description: "The time over which posts are counted, such as day, week, month or 4h. By default, chosen from the data."}
  measure: {default: share, choices: [share, posts], description: What a strip's thickness shows.}
  topics: {description: "How many topics to draw, or a list of their names."}
transforms:
  - topics: {keywords: $keywords, other: Everything else}
mark: {type: river, period: $period, measure: $measure, topics: $topics}
