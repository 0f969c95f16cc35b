"""How suspicious each transaction is: by its own signs, or learnt from labels as in section 5 of
Xie et al., VAET (2014)."""
