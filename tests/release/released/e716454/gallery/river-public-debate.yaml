wakeline: 1
title: Health stops fighting for attention, and the economy starts
description: Two years of synthetic posts on eight topics, with planted competition and cooperation.
data: {sample: posts}
width: 1100
height: 480
transforms:
  - coopetition: {step: 1d, window: 120, stride: 30}
mark:
  type: river
  select: {topic: Climate, time: 2025-01}
