"""The tables behind a knotline chart: sections 6 and 7.1.1 of Xie et al., VAET (2014)."""
