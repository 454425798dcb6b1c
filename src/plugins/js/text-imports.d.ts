// Code that runs inside QuickJS. The bundler embeds each of these as text.
declare module "*.guest.js" {
  const source: string;
  export default source;
}
declare module "base64-js/index.js" {
  const source: string;
  export default source;
}
declare module "buffer/index.js" {
  const source: string;
  export default source;
}
declare module "events/events.js" {
  const source: string;
  export default source;
}
declare module "ieee754/index.js" {
  const source: string;
  export default source;
}
declare module "path-browserify/index.js" {
  const source: string;
  export default source;
}
