mkdocs: {has: [shop.mkdocs.txt]}
obsidian: {has: [shop.obsidian.txt]}
hedgedoc: {has: [shop.hedgedoc.txt, shop.html, shop.png]}
hedgedoc-2: {has: [shop.hedgedoc-2.txt]}
gitlab: {has: [shop.gitlab.txt, shop.html, shop.png]}
wikijs: {has: [shop.html, shop.png, shop.wikijs.txt]}
github: {has: [shop.github.txt, shop.html, shop.png]}
mediawiki: {has: [shop.mediawiki.txt, shop.png, shop.svg]}
confluence: {has: [shop.confluence.txt, shop.html, shop.png]}
confluence-cloud: {has: [shop.confluence-cloud.txt, shop.html, shop.png]}
confluence-html: {has: [shop.confluence-html.txt, shop.html, shop.png]}
iframe: {has: [shop.html, shop.iframe.txt]}
