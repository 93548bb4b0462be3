import { openListener, type Call, type Listener, type Reply } from './loopback.js';

export interface HdfsCall extends Call {
  readonly op: string;
  /** The second half of a read or a write, to which the namenode redirected. */
  readonly isData: boolean;
}

interface Inode {
  readonly id: number;
  time: number;
  /** Undefined for a directory. */
  bytes?: Buffer;
}

const json = (value: unknown, status = 200): Reply => ({ status, body: JSON.stringify(value) });
const parentOf = (path: string): string => path.slice(0, path.lastIndexOf('/'));

export function javaException(exception: string, message = 'no'): Reply {
  return json({ RemoteException: { exception, message } }, exception === 'FileNotFoundException' ? 404 : 403);
}

function parse(call: Call): HdfsCall {
  const { searchParams } = call.url;
  const path = call.path.slice('/webhdfs/v1'.length).replace(/\/$/, '');
  return { ...call, path, op: searchParams.get('op')!, isData: searchParams.has('data') };
}

/** A namenode and its datanode. The root's path is empty. */
export class HdfsServer {
  readonly inodes = new Map<string, Inode>([['', { id: 0, time: 0 }]]);
  #clock = 0;

  open(): Promise<Listener<HdfsCall>> {
    return openListener(parse, (call) => this.#serve(call));
  }

  /** Like HDFS, it makes the directories above the file. */
  put(path: string, contents?: string | Buffer): void {
    if (!this.inodes.has(parentOf(path))) this.put(parentOf(path));
    const bytes = contents === undefined ? undefined : Buffer.from(contents);
    this.inodes.set(path, { id: ++this.#clock, time: this.#clock, bytes });
  }

  append(path: string, contents: string): void {
    const inode = this.inodes.get(path)!;
    inode.bytes = Buffer.concat([inode.bytes!, Buffer.from(contents)]);
    inode.time = ++this.#clock;
  }

  below(path: string): string[] {
    return [...this.inodes.keys()].filter((other) => other.startsWith(`${path}/`)).sort();
  }

  #statusOf(path: string): object {
    const { id, time, bytes } = this.inodes.get(path)!;
    const pathSuffix = path.slice(parentOf(path).length + 1);
    return {
      pathSuffix,
      type: bytes ? 'FILE' : 'DIRECTORY',
      length: bytes?.length ?? 0,
      fileId: id,
      modificationTime: time,
    };
  }

  #serve({ op, path, url, body, isData }: HdfsCall): Reply {
    const query = url.searchParams;
    const inode = this.inodes.get(path);
    if (inode === undefined && ['GETFILESTATUS', 'LISTSTATUS', 'OPEN'].includes(op))
      return javaException('FileNotFoundException');
    if (['OPEN', 'CREATE'].includes(op) && !isData)
      return { status: 307, headers: { location: `${url.href}&data=true` } };
    switch (op) {
      case 'GETFILESTATUS':
        return json({ FileStatus: this.#statusOf(path) });
      case 'LISTSTATUS': {
        const children = this.below(path).filter((other) => parentOf(other) === path);
        return json({ FileStatuses: { FileStatus: children.map((child) => this.#statusOf(child)) } });
      }
      case 'OPEN': {
        const offset = Number(query.get('offset'));
        return { body: inode!.bytes!.subarray(offset, offset + Number(query.get('length'))) };
      }
      case 'CREATE':
        this.put(path, body);
        return { status: 201 };
      case 'MKDIRS':
        if (inode === undefined) this.put(path);
        return json({ boolean: inode?.bytes === undefined });
      case 'RENAME':
        return this.#rename(path, query.get('destination')!, query.has('renameoptions'));
      default: {
        const below = this.below(path);
        if (below.length > 0 && query.get('recursive') !== 'true')
          return javaException('PathIsNotEmptyDirectoryException');
        for (const each of below) this.inodes.delete(each);
        return json({ boolean: this.inodes.delete(path) });
      }
    }
  }

  #rename(from: string, destination: string, overwrite: boolean): Reply {
    const isInto = this.inodes.has(destination) && this.inodes.get(destination)!.bytes === undefined;
    const to = isInto ? destination + from.slice(parentOf(from).length) : destination;
    if (!this.inodes.has(from) || !this.inodes.has(parentOf(to)))
      return overwrite ? javaException('FileNotFoundException') : json({ boolean: false });
    if (this.inodes.has(to) && !overwrite) return json({ boolean: false });
    for (const path of [from, ...this.below(from)]) {
      this.inodes.set(to + path.slice(from.length), this.inodes.get(path)!);
      this.inodes.delete(path);
    }
    return overwrite ? {} : json({ boolean: true });
  }
}
