"""The time-of-saliency map and KnotLines: sections 6 and 7 of Xie et al., VAET (2014)."""
