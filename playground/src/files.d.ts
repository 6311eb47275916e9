// esbuild imports these files as their text.

declare module "*.pgen" {
  const text: string;
  export default text;
}

declare module "*.txt" {
  const text: string;
  export default text;
}
