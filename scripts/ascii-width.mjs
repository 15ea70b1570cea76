// Stands in for string-width inside yargs. The help is plain ASCII, and the real one's Unicode tables are slow to load.
export default function width(text) {
  return text.length;
}
