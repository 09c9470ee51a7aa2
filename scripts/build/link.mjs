// Joins a core from wasm2js to its glue by name. Through the table of imports, each call would be of a function that
// Hermes knows nothing about, and the table itself is over a kilobyte gzipped.

/** `source` is what `wrapGlue` makes of such a core. */
export function linkByName(source) {
  const [table, members] = /^const imports = \{ a: \{ (.*) \} \};$/m.exec(source);
  const glue = new Map(members.split(', ').map((member) => member.split(': ')));
  const [instantiate] = /^function instantiate\(info\) \{[^]*?return asmFunc\(info\);\n\}$/m.exec(source);
  const names = new Map();
  const linked = instantiate
    .replace(/^ var (fimport\$\d+) = a(?:\.(.+)|\["(.+)"\]);\n/gm, (_, name, short, quoted) => {
      names.set(name, glue.get(short ?? quoted));
      return '';
    })
    .replace(/fimport\$\d+/g, (name) => names.get(name));
  if (names.size !== glue.size) throw new Error("wasm2js's output has changed: it names its imports in another way");
  // Functions as replacements, since the code is full of `$`.
  return source.replace(instantiate, '').replace(table, () => `const imports = {};\n${linked}`);
}
