GET /state: {status: 200, type: application/json, has: [spec, revision, drawn, error, seconds, reused, warnings, notes, mark, params]}
GET /: {status: 200, type: text/html, has: []}
GET /preview.css: {status: 200, type: text/css, has: []}
GET /preview.js: {status: 200, type: text/javascript, has: []}
GET /runtime.js: {status: 200, type: text/javascript, has: []}
GET /chart: {status: 200, type: application/json, has: [drawn, vega]}
POST /label: {status: 200, type: application/json, has: [message]}
POST /param: {status: 200, type: application/json, has: [message]}
POST /root: {status: 400, type: application/json, has: [error]}
