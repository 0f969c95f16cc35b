- corrects: 'Powers were drawn from chance, from the echo of the leaders'' own posts, and from terms with the wrong sign.'
  values:
    coopetition.competition: {filled: 232, sum: 8.40623336, size: 8.40623336, weighted: 4.57095684}
    coopetition.cooperation: {filled: 232, sum: 13.0378747, size: 13.0378747, weighted: 6.12378793}
    coopetition.power: {filled: 232, sum: 4.63164137, size: 21.2157558, weighted: 1.55283109}
    contributions.competition: {filled: 696, sum: 8.40623336, size: 8.40623336, weighted: 4.34110485}
    contributions.cooperation: {filled: 696, sum: 13.0378747, size: 13.0378747, weighted: 7.04831258}
    contributions.power: {filled: 696, sum: 4.63164137, size: 21.4441081, weighted: 2.70720772}
    fit: {rows: 232, digest: x3079bd5e}
    fit.r2: {filled: 232, sum: 57.8625033, size: 57.8625033, weighted: 29.5879941}
    fit.se: {filled: 232, sum: 6.94068782, size: 6.94068782, weighted: 3.5025811}
    fit.durbin_watson: {filled: 232, sum: 463.853097, size: 463.853097, weighted: 233.348346}
    fit.terms: {filled: 232, sum: 326, digest: xa5b80457}
    terms: {rows: 326, digest: x0b7e15f4}
    terms.window: {filled: 326, distinct: 29, digest: x44ceed40}
    terms.topic: {filled: 326, distinct: 8, digest: x87fc172b}
    terms.effect: {filled: 326, distinct: 5, digest: xfea6d60a}
    terms.group: {filled: 94, distinct: 3, digest: xc76c6a93}
    terms.advocated: {filled: 94, distinct: 7, digest: xe1978560}
    terms.partner: {filled: 65, distinct: 7, digest: x47168f7f}
    terms.audience: {filled: 326, distinct: 8, digest: xd8f3174e}
    terms.coefficient: {filled: 326, sum: 7699.57822, size: 7703.42896, weighted: 2997.31087}
    terms.sr2: {filled: 326, sum: 72.846046, size: 72.846046, weighted: 36.7803721}
    terms.p: {filled: 326, sum: 46.9007498, size: 46.9007498, weighted: 22.1605638}
