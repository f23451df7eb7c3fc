// A link holds the whole project, deflated, after its #.
import { shelve, unshelve } from "./files";
import { deserialize, fromBase64, serialize, toBase64, type Project, type ProjectFile } from "./project";

const largestProject = 64 << 20;

/** A tape of programs would be too long for a link, and may not be the user's to pass on. */
export const travels = ({ role, blob }: ProjectFile) => role !== "library" || !blob;

export async function pack({ files, settings, cases }: Project): Promise<string> {
  const json = serialize({ files: await Promise.all(files.filter(travels).map(unshelve)), settings, cases });
  const deflated = new Blob([json]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  return toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function inflate(packed: string): Promise<string> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > largestProject) throw new Error();
      output.enqueue(chunk);
    },
  });
  try {
    const bytes = fromBase64(packed.replaceAll("-", "+").replaceAll("_", "/"));
    return await new Response(
      new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit),
    ).text();
  } catch {
    throw new Error(size > largestProject ? "it holds more than 64 MiB" : "it is damaged or cut short");
  }
}

export async function unpack(packed: string): Promise<Project> {
  const { files, settings, cases } = deserialize(await inflate(packed));
  // A link has its own bytes, and no claim on a blob of this browser's.
  return {
    files: await Promise.all(files.map((file) => shelve({ ...file, blob: undefined }))),
    settings,
    cases,
  };
}
