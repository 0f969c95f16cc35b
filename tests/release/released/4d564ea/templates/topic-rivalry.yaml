# See which topics compete for attention and which help each other, from posts that have a topic.
wakeline: 1
title: Which topics compete, and which cooperate?
data: {sample: posts}
params:
  step: {description: "The time over which posts are counted, such as 4h, 1d or 1w. By default, chosen from the data."}
  window: {description: The steps in each regression. Longer windows find weaker effects.}
  stride: {description: The steps from one window to the next.}
  alpha: {default: 0.05, min: 0.01, max: 0.5, step: 0.01, description: The significance level.}
  leaders: {default: 500, description: "The leaders in each public, where no group is bound."}
  focus: {description: A topic at which to split the river.}
transforms:
  - topic-leaders: {leaders: $leaders}
  - coopetition: {step: $step, window: $window, stride: $stride, alpha: $alpha}
mark: {type: river, focus: $focus}
