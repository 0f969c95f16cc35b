// Looks into one mounted chart for chart_page.py. Coordinates are those of Vega's x() and y().
// `vega` is a second copy of the library, whose drawing code the page does not expose.
(element, vega) => {
  const view = () => element.wakelineView;
  const picture = () => element.querySelector(".marks");
  const corner = () => {
    const [x, y] = view().origin();
    return [view().padding().left + x, view().padding().top + y];
  };
  const size = () => {
    const { left, right, top, bottom } = view().padding();
    return [view()._viewWidth + left + right, view()._viewHeight + top + bottom];
  };

  function plain(value, above = []) {
    if (value instanceof Date) return value.getTime();
    if (value === null || typeof value !== "object") {
      return typeof value === "function" ? null : (value ?? null);
    }
    if (above.includes(value)) return null;
    if (value.mark?.marktype && above.length) return plain(value.datum, [...above, value]);
    const inner = (child) => plain(child, [...above, value]);
    if (Array.isArray(value)) return value.map(inner);
    return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, inner(child)]));
  }

  // Every item, with the offset of its group and the box that it is clipped to.
  function* walk(mark = view().scenegraph().root, dx = 0, dy = 0, clip = null) {
    const within = (group, x, y) => {
      const box = new vega.Bounds().set(x, y, x + (group.width ?? 0), y + (group.height ?? 0));
      return clip ? box.intersect(clip) : box;
    };
    if (typeof mark.clip === "function") {
      const box = new vega.Bounds();
      mark.clip(vega.boundContext(box));
      clip = clip ? box.translate(dx, dy).intersect(clip) : box.translate(dx, dy);
    } else if (mark.clip && mark.group) clip = within(mark.group, dx, dy);
    for (const item of mark.items) {
      yield { item, dx, dy, clip };
      if (mark.marktype !== "group") continue;
      const [x, y] = [dx + (item.x ?? 0), dy + (item.y ?? 0)];
      for (const child of item.items ?? []) {
        yield* walk(child, x, y, item.clip ? within(item, x, y) : clip);
      }
    }
  }

  function named(name) {
    const marks = [view().scenegraph().root];
    for (const { item } of walk()) if (item.mark.marktype === "group") marks.push(...item.items);
    const names = new Set(marks.map((mark) => mark.name).filter(Boolean));
    if (!names.has(name)) throw new Error(`no mark '${name}' among ${[...names].join(", ")}`);
    return [...walk()].filter(({ item }) => item.mark.name === name);
  }

  // The points of a line or an area share one shape, and have no bounds of their own.
  const isJoined = (item) => vega.Marks[item.mark.marktype].nested;
  const boundsOf = ({ item, dx, dy }) =>
    (isJoined(item) ? item.mark : item).bounds.clone().translate(dx, dy);

  function describe(placed) {
    const { mark, datum, bounds, items, ...rest } = placed.item;
    const { x1, y1, x2, y2 } = boundsOf(placed);
    const visual = Object.entries(rest).filter(
      ([key]) => !/^(_|(dirty|exit|pathCache|context|clip_id|zdirty|zitems)$)/.test(key),
    );
    return {
      datum: plain(datum),
      bounds: [x1, y1, x2, y2],
      properties: plain({ opacity: 1, ...Object.fromEntries(visual) }),
    };
  }

  function toScreen([x, y]) {
    const box = picture().getBoundingClientRect();
    const scale = box.width / size()[0];
    return [box.left + (x + corner()[0]) * scale, box.top + (y + corner()[1]) * scale];
  }

  function itemAt([clientX, clientY]) {
    const node = document.elementFromPoint(clientX, clientY);
    if (!picture().contains(node)) return null;
    return node.getContext ? view()._handler.pickEvent({ clientX, clientY }) : node.__data__;
  }

  // Paints the item alone to learn its pixels, then asks the page what a pointer there would hit.
  function aim(name, index) {
    const placed = named(name)[index];
    const { item, dx, dy } = placed;
    const [left, top] = toScreen([0, 0]);
    const scale = toScreen([1, 0])[0] - left;
    const box = boundsOf(placed);
    const [x1, y1] = toScreen([box.x1, box.y1]).map((v) => Math.max(0, Math.floor(v) - 1));
    const [x2, y2] = toScreen([box.x2, box.y2]).map((v) => Math.ceil(v) + 2);
    const [width, height] = [Math.min(x2, innerWidth) - x1, Math.min(y2, innerHeight) - y1];
    if (!(width > 0 && height > 0)) return null;

    const context = new OffscreenCanvas(width, height).getContext("2d");
    // The half pixel puts whole coordinates, which mouse events have, at the centres of pixels.
    context.setTransform(scale, 0, 0, scale, left - x1 + 0.5, top - y1 + 0.5);
    context.translate(dx, dy);
    const type = item.mark.marktype;
    if (type === "text" || type === "group") {
      context.fillRect(item.bounds.x1, item.bounds.y1, item.bounds.width(), item.bounds.height());
    } else {
      const solid = { opacity: 1, fillOpacity: 1, strokeOpacity: 1 };
      const inked = (one) => ({ ...one, ...solid, fill: one.fill && "red", stroke: one.stroke && "red" });
      const items = (isJoined(item) ? item.mark.items : [item]).map(inked);
      vega.Marks[type].draw(context, { ...item.mark, items, zdirty: false, zitems: null });
    }
    const pixels = context.getImageData(0, 0, width, height).data;
    const [cx, cy] = toScreen(
      isJoined(item)
        ? [dx + (item.x + (item.x2 ?? item.x)) / 2, dy + (item.y + (item.y2 ?? item.y)) / 2]
        : [(box.x1 + box.x2) / 2, (box.y1 + box.y2) / 2],
    );
    const points = [];
    for (let i = 0; i < width * height; i++) {
      const [x, y, ink] = [x1 + (i % width), y1 + Math.floor(i / width), pixels[4 * i + 3]];
      if (ink) points.push([x, y, Math.hypot(x - cx, y - cy) + (255 - ink) * 10]);
    }
    points.sort((a, b) => a[2] - b[2]);
    // A large shape may be covered in the middle, so strides across it come before every pixel.
    const stride = Math.ceil(points.length / 200);
    for (let start = 0; start < Math.min(stride, 25); start++) {
      for (let i = start; i < points.length; i += stride) {
        const hit = itemAt(points[i]);
        if (hit === item || (isJoined(item) && hit?.mark === item.mark)) return points[i].slice(0, 2);
      }
    }
    return null;
  }

  // The box around the ink of each visible line of text, as four corners.
  function labels() {
    const context = new OffscreenCanvas(1, 1).getContext("2d");
    const found = [];
    let index = 0;
    for (const { item, dx, dy, clip } of walk()) {
      if (item.mark.marktype !== "text" || item.text == null) continue;
      if (item.opacity === 0 || item.fillOpacity === 0 || item.fontSize === 0) continue;
      if (!item.fill || ["transparent", "none"].includes(item.fill)) continue;
      index++;
      // Vega's own drawing settles truncation, alignment, baselines, line breaks and rotation.
      context.fillText = (text, x, y) => {
        if (!text.trim()) return;
        const ink = context.measureText(text);
        const [x1, x2] = [x - ink.actualBoundingBoxLeft, x + ink.actualBoundingBoxRight];
        const [y1, y2] = [y - ink.actualBoundingBoxAscent, y + ink.actualBoundingBoxDescent];
        const corners = [[x1, y1], [x2, y1], [x2, y2], [x1, y2]]
          .map(([x, y]) => context.getTransform().transformPoint({ x, y }))
          .map((point) => [point.x + dx, point.y + dy]);
        const box = corners.reduce((all, [x, y]) => all.add(x, y), new vega.Bounds());
        if (clip && !clip.intersects(box)) return;
        found.push({ index, text, corners, clip: clip && [clip.x1, clip.y1, clip.x2, clip.y2] });
      };
      vega.Marks.text.draw(context, { items: [item] });
    }
    return found;
  }

  const calls = {
    aim,
    labels,
    toScreen,
    frame: () => [-corner()[0], -corner()[1], size()[0] - corner()[0], size()[1] - corner()[1]],
    signal: (name) => plain(view().signal(name)),
    setSignal: (name, json) => view().signal(name, JSON.parse(json)).runAsync().then(() => null),
    data: (name) => plain(view().data(name)),
    items: (name) => named(name).map(describe),
    settle: async () => {
      await new Promise(requestAnimationFrame);
      await element.wakelineReady.catch(() => null);
      await element.wakelineFigure?.keyed;
      await element.wakelineFigure?.mouse.rested();
      await view().runAsync();
    },
  };
  // As JSON text, which crosses to Python many times faster than objects do.
  return async (name, args) => JSON.stringify((await calls[name](...args)) ?? null);
};
