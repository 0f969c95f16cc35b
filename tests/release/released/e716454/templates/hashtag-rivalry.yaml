# Go from raw posts to a river: drop spam, assign topics by keyword, and find their leaders.
wakeline: 1
title: Which subjects draw attention from the others?
data: {sample: raw-posts}
params:
  keywords:
    default:
      Economy: ["#economy"]
      Jobs: ["#jobs"]
      Health: ["#health", "nurse*"]
      Housing: ["#housing", "landlord*"]
      Climate: ["#climate"]
      Energy: ["#energy"]
      Schools: ["#schools"]
      Transport: ["#transport"]
    description: Each topic's words, phrases and hashtags, or auto to have some proposed.
  label: {default: relevant, description: "The column that marks some posts as relevant or not. Without one, all are kept."}
  leaders: {default: 30, description: The leaders of the multi-topic and of the no-focus public.}
  per-topic: {default: 10, description: The single-topic leaders of each topic.}
  step: {description: "The time over which posts are counted, such as 4h or 1d. By default, chosen from the data."}
  window: {description: The steps in each regression.}
  stretch: {choices: [dense, all], description: Whether to leave out a thin start or end of the data.}
  period: {description: "The period of the river of attention, such as week or month. By default, chosen from the data."}
transforms:
  - classify: {label: $label, optional: true}
  - topics: {keywords: $keywords, overlap: first}
  - topic-leaders: {leaders: $leaders, per-topic: $per-topic}
  - coopetition: {step: $step, window: $window, stretch: $stretch}
mark: {type: river, period: $period}
