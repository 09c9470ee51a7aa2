// Edits generated code. Each edit must match, so a tool that writes something else fails the build, not the user.

export function edit(source, pattern, replacement) {
  if (source.search(pattern) < 0) throw new Error(`The generated code has changed: no match for ${pattern}`);
  return source.replace(pattern, replacement);
}
