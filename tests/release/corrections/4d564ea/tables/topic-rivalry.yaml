- corrects: 'Powers were drawn from chance, from the echo of the leaders'' own posts, and from terms with the wrong sign.'
  values:
    coopetition.competition: {filled: 240, sum: 13.1224447, size: 13.1224447, weighted: 7.19477624}
    coopetition.cooperation: {filled: 240, sum: 17.4206753, size: 17.4206753, weighted: 7.98041325}
    coopetition.power: {filled: 240, sum: 4.29823058, size: 29.7945579, weighted: 0.785637011}
    contributions.competition: {filled: 720, sum: 13.1224447, size: 13.1224447, weighted: 5.80347889}
    contributions.cooperation: {filled: 720, sum: 17.4206753, size: 17.4206753, weighted: 8.81955215}
    contributions.power: {filled: 720, sum: 4.29823058, size: 30.2656762, weighted: 3.01607327}
    fit: {rows: 240, digest: xa6294f4e}
    fit.r2: {filled: 240, sum: 84.0384015, size: 84.0384015, weighted: 44.8157835}
    fit.se: {filled: 240, sum: 6.26668418, size: 6.26668418, weighted: 3.19351572}
    fit.durbin_watson: {filled: 240, sum: 502.68469, size: 502.68469, weighted: 258.005625}
    fit.terms: {filled: 240, sum: 444, digest: xef161341}
    terms: {rows: 444, digest: x689cb511}
    terms.window: {filled: 444, distinct: 30, digest: xfa6b5ea1}
    terms.topic: {filled: 444, distinct: 8, digest: x81903888}
    terms.effect: {filled: 444, distinct: 5, digest: x96e02cda}
    terms.group: {filled: 204, distinct: 3, digest: xd184b4dd}
    terms.advocated: {filled: 204, distinct: 6, digest: x882dc77f}
    terms.partner: {filled: 122, distinct: 8, digest: xee70ef10}
    terms.audience: {filled: 444, distinct: 8, digest: xb635497a}
    terms.coefficient: {filled: 444, sum: 4612.36705, size: 4612.57253, weighted: 2293.2486}
    terms.sr2: {filled: 444, sum: 103.591675, size: 103.591675, weighted: 50.0077833}
    terms.p: {filled: 444, sum: 21.2934113, size: 21.2934113, weighted: 12.0687271}
