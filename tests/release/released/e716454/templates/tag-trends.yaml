# See which tags rise, fall and burst, from posts that each have several in one cell.
wakeline: 1
title: How does attention shift among tags?
data: {sample: tagged-posts}
fields: {topic: each_tag}
nouns: {topic: tag}
params:
  tags: {default: tags, description: "The column of tags: a list, <a><b>, or delimited text."}
  by: {description: "The text between tags. By default, read from the data."}
  period: {description: "The time over which posts are counted, such as day, week, month or 4h. By default, chosen from the data."}
  measure: {default: share, choices: [share, posts], description: What a strip's thickness shows.}
  topics: {description: "How many topics to draw, or a list of their names."}
transforms:
  - unnest: {column: $tags, by: $by, as: each_tag}
mark: {type: river, period: $period, measure: $measure, topics: $topics}
