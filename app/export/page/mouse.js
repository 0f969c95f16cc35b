// A mouse that fingers and keys move. A chart listens only for a mouse's events, so with this
// every chart, and every link between a report's charts, answers to all three alike.

class Mouse {
  #turn = Promise.resolve();
  #latest = 0;
  #over = null;

  constructor(view, dark) {
    Object.assign(this, { view, dark });
  }

  // Gestures take turns, since Vega answers each event a moment later.
  #queue(act) {
    this.#turn = this.#turn.then(act).catch(console.error);
    return this.#turn;
  }

  async #send(type, at, item = this.#over, more = {}) {
    const { clientX, clientY, shiftKey } = at;
    const { deltaY, ...extra } = more;
    const options = { clientX, clientY, shiftKey, cancelable: true, pointerType: "mouse" };
    const event = () =>
      type === "wheel"
        ? Object.assign(new WheelEvent(type, { ...options, ctrlKey: true, deltaY }), extra)
        : new PointerEvent(type, options);
    const onWindow = this.view._eventListeners.filter((one) => one.type === type);
    for (const { handler } of [...(this.view._handler._handlers[type] ?? []), ...onWindow]) {
      handler(event(), item);
      await this.view.runAsync();
    }
  }

  async #enter(at, item) {
    if (item === this.#over) return;
    if (this.#over) await this.#send("pointerout", at);
    this.#over = item;
    if (item) await this.#send("pointerover", at);
  }

  rested() {
    return this.#turn;
  }

  hover(at, item) {
    return this.#queue(async () => {
      await this.#enter(at, item ?? null);
      showTooltip(at, item?.tooltip, this.dark);
    });
  }

  leave() {
    return this.#over ? this.hover({ clientX: 0, clientY: 0 }, null) : this.#turn;
  }

  click(at, item, twice = false) {
    const types = ["pointerdown", "pointerup", "click", ...(twice ? ["dblclick"] : [])];
    return this.#queue(async () => {
      for (const type of types) await this.#send(type, at, item);
    });
  }

  press(at, item) {
    return this.#queue(() => this.#send("pointerdown", at, item));
  }

  // Moves that are overtaken while they wait are dropped, so a slow chart does not lag behind.
  move(at) {
    const own = ++this.#latest;
    return this.#queue(() => own === this.#latest && this.#send("pointermove", at));
  }

  release(at) {
    return this.#queue(() => this.#send("pointerup", at));
  }

  // `change` is asked when its turn comes, for where, by what factor, and how far to pan.
  zoom(change) {
    return this.#queue(async () => {
      const { at, factor, dx = 0, dy = 0 } = change();
      if (factor === 1 && !dx && !dy) return;
      const { scale } = projection(this.view);
      const deltaY = -Math.log(factor) / Math.log(1.002); // as in zoom.py
      await this.#send("wheel", at, null, { deltaY, panX: dx / scale, panY: dy / scale });
    });
  }
}
