- corrects: 'Powers were drawn from chance, from the echo of the leaders'' own posts, and from terms with the wrong sign.'
  values:
    coopetition.competition: {filled: 168, sum: 8.68659928, size: 8.68659928, weighted: 4.42180302}
    coopetition.cooperation: {filled: 168, sum: 11.6887335, size: 11.6887335, weighted: 6.26617757}
    coopetition.power: {filled: 168, sum: 3.00213421, size: 19.7988048, weighted: 1.84437455}
    contributions.competition: {filled: 504, sum: 8.68659928, size: 8.68659928, weighted: 4.09122238}
    contributions.cooperation: {filled: 504, sum: 11.6887335, size: 11.6887335, weighted: 5.62758982}
    contributions.power: {filled: 504, sum: 3.00213421, size: 20.0374546, weighted: 1.53636744}
    fit: {rows: 168, digest: xc9731f06}
    fit.r2: {filled: 168, sum: 60.8789079, size: 60.8789079, weighted: 31.8680278}
    fit.se: {filled: 168, sum: 4.33360445, size: 4.33360445, weighted: 2.29696807}
    fit.durbin_watson: {filled: 168, sum: 351.663099, size: 351.663099, weighted: 184.385734}
    fit.terms: {filled: 168, sum: 330, digest: xc3e8ef3c}
    terms: {rows: 330, digest: x763f1855}
    terms.window: {filled: 330, distinct: 21, digest: x7eaff09e}
    terms.topic: {filled: 330, distinct: 8, digest: xf83c40a3}
    terms.effect: {filled: 330, distinct: 5, digest: xd067c9e0}
    terms.group: {filled: 162, distinct: 3, digest: xf97ec33b}
    terms.advocated: {filled: 162, distinct: 7, digest: xa515e9d5}
    terms.partner: {filled: 97, distinct: 8, digest: x11095e8f}
    terms.audience: {filled: 330, distinct: 8, digest: x2e8e2142}
    terms.coefficient: {filled: 330, sum: 2733.47999, size: 2733.49319, weighted: 1298.54832}
    terms.sr2: {filled: 330, sum: 77.6096923, size: 77.6096923, weighted: 39.7690721}
    terms.p: {filled: 330, sum: 10.4953756, size: 10.4953756, weighted: 4.82387381}
