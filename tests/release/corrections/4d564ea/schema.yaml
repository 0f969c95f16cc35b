- corrects: 'Images in old formats, such as .xbm icons, counted as pages.'
  values:
    'transforms[].clean-log.assets': {accepts: [array, text, $param], defaults: [[apng, avif, bmp, css, cur, eot, gif, ico, jpeg, jpg, js, m3u8, m4a, m4s, map, mjs, mov, mp3, mp4, ogg, otf, pbm, pcx, pgm, png, ppm, svg, swf, tif, tiff, ts, ttf, wasm, wav, wbmp, webm, webmanifest, webp, woff, woff2, xbm, xpm, xsl]]}
