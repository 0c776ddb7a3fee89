// Loaded ahead of a released app, to put it back in the time when its tokens were valid.
const shift = Date.parse(process.env.TEST_CLOCK) - Date.now();
const RealDate = Date;
const now = () => RealDate.now() + shift;

globalThis.Date = new Proxy(RealDate, {
  construct: (target, args, made) => Reflect.construct(target, args.length ? args : [now()], made),
  get: (target, name) => (name === "now" ? now : target[name]),
});
