// Lists of nodes as text, by the rules of solver/sensors/names.py.
export function splitNames(text, known) {
  const cut = (separators) => (piece) => (known.has(piece) ? [piece] : piece.split(separators).map((part) => part.trim()));
  const words = (piece) => (piece.split(/\s+/).some((word) => known.has(word)) ? cut(/\s+/)(piece) : [piece]);
  return [...new Set([text].flatMap(cut(/[\r\n\t]/)).flatMap(cut(/[,;]/)).flatMap(words))].filter(Boolean);
}

export const joinNames = (names) => names.join(names.some((name) => /[,;]/.test(name)) ? "\n" : ", ");
