// What a command made of a disk, as files, and the same files put on another copy of that disk.
// Times, free blocks and logs differ from one run to the next. Without them, equal builds give equal disks.
import type { FileStatus } from '../../disk/file-system.ts';
import type { GuestDisk } from '../guest-disk.ts';

/** What any start-up changes, a job's own files, and the monitor, which the boot block knows by its sectors. */
const NOT_PRODUCTS = /^\/(tmp|dev|usr\/(adm|tmp|run|spool|preserve))\/|^\/(etc\/[um]t(mp|ab)|boot|usr\/\.job\d?)$/;

export type Product = { readonly path: string } & (
  | { readonly kind: 'removed' | 'touched' }
  | { readonly kind: 'link'; readonly target: string }
  | ({ readonly kind: 'directory' } & Ownership)
  | ({ readonly kind: 'file'; readonly base64: string } & Ownership)
);

type Ownership = Pick<FileStatus, 'mode' | 'uid' | 'gid'>;

function everything(disk: GuestDisk): Map<string, FileStatus> {
  const all = disk.mounts.flatMap(({ point, files }) =>
    [...files.walk('/')]
      .map(([path, status]) => [`${point === '/' ? '' : point}/${path}`, status] as const)
      .filter(([path]) => !NOT_PRODUCTS.test(path) && disk.locate(path)[0] === files),
  );
  return new Map(all);
}

/** Parents come before their contents, and a file before its further names. */
export function productsOf(before: GuestDisk, after: GuestDisk): Product[] {
  const [old, now] = [everything(before), everything(after)];
  const products: Product[] = [...old]
    .filter(([path, { kind }]) => kind === 'file' && now.get(path)?.kind !== 'file')
    .map(([path]) => ({ path, kind: 'removed' }));
  const firstNames = new Map<string, string>();
  for (const [path, { kind, mode, uid, gid, mtime, ctime, inode }] of now) {
    const was = old.get(path);
    if (kind === 'directory' && was?.kind !== kind) products.push({ path, kind, mode, uid, gid });
    if (kind !== 'file' || (was?.inode === inode && was.mtime === mtime && was.ctime === ctime)) continue;

    const bytes = Buffer.from(after.readFile(path));
    const identity = `${after.locate(path)[0].mountPoint} ${inode}`;
    const target = firstNames.get(identity);
    if (was?.mode === mode && bytes.equals(before.readFile(path))) products.push({ path, kind: 'touched' });
    else if (target) products.push({ path, kind: 'link', target });
    else {
      products.push({ path, kind, mode, uid, gid, base64: bytes.toString('base64') });
      firstNames.set(identity, path);
    }
  }
  return products;
}

export function touch(disk: GuestDisk, path: string, time: number): void {
  const [files, inside] = disk.locate(path);
  files.touch(inside, time);
}

export function addProducts(disk: GuestDisk, products: readonly Product[], time: number): void {
  // All old files go first, because a small root has no room for both.
  for (const { path, kind } of products) {
    const [files, inside] = disk.locate(path);
    if (kind !== 'touched' && files.stat(inside)?.kind === 'file') files.remove(inside);
  }
  for (const product of products) {
    const [files, inside] = disk.locate(product.path);
    if (product.kind === 'touched') files.touch(inside, time);
    if (product.kind === 'link') files.link(disk.locate(product.target)[1], inside, time);
    if (product.kind === 'directory') files.makeDirectory(inside, { ...product, time });
    if (product.kind === 'file') files.writeFile(inside, Buffer.from(product.base64, 'base64'), { ...product, time });
  }
}
