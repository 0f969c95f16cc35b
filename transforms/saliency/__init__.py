"""How suspicious each transaction is, learnt from labels: section 5 of Xie et al., VAET (2014)."""
