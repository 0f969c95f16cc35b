// Projects points with Vega's own projections: node project.mjs PACKAGE < cases.json
import { readFileSync } from "node:fs";

const vega = await import(process.argv[2]);
const results = JSON.parse(readFileSync(0, "utf8")).map(({ type, points, ...settings }) => {
  const projection = vega.projection(type)();
  for (const [name, value] of Object.entries(settings)) projection[name](value);
  return points.map((point) => projection(point) ?? [null, null]);
});
console.log(JSON.stringify(results));
