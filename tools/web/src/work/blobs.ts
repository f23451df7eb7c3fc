// Large binary files, such as a tape. Local storage is too small for them, and they never change, so they are kept
// in IndexedDB under their digest, and a saved project has only that.
import { notify } from "../dom";

const inMemory = new Map<string, string>();

/** FNV-1a twice over, with the length. It only has to tell one user's files and links apart. */
export function digest(text: string): string {
  let [a, b] = [0x811c9dc5, 0x1972];
  for (let n = 0; n < text.length; n++) {
    a = Math.imul(a ^ text.charCodeAt(n), 0x01000193);
    b = Math.imul(b ^ (b >>> 15) ^ text.charCodeAt(n), 0x5bd1e995);
  }
  return [a >>> 0, b >>> 0, text.length].map((part) => part.toString(36)).join("-");
}

function transact(mode: IDBTransactionMode, use: (store: IDBObjectStore) => IDBRequest): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("s360", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("blobs");
    opening.onerror = reject;
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("blobs", mode);
      const request = use(transaction.objectStore("blobs"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = reject;
      opening.result.close();
    };
  });
}

/** The content is in base 64. */
export async function putBlob(name: string, content: string): Promise<string> {
  const id = digest(content);
  inMemory.set(id, content);
  await transact("readwrite", (store) => store.put(content, id)).catch(() =>
    notify(`This browser has no room for ${name}. After a reload, add it again.`),
  );
  return id;
}

export async function getBlob(name: string, id: string): Promise<string> {
  const content =
    inMemory.get(id) ?? (await transact("readonly", (store) => store.get(id)).catch(() => null));
  if (typeof content !== "string")
    throw new Error(`This browser no longer has ${name}. Remove it, and add it again.`);
  inMemory.set(id, content);
  return content;
}

/** Frees those that no project has any more. */
export function dropBlobs(ids: string[]): void {
  for (const id of ids) transact("readwrite", (store) => store.delete(id)).catch(() => null);
}
