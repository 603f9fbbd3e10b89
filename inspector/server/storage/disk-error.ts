import { messageOf } from '../../../core/values/opaque.ts'

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the system allows no larger file',
  EROFS: 'the disk is read-only',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EEXIST: 'a file stands where the directory should be',
  ENOTDIR: 'a file stands where the directory should be',
  EISDIR: 'it is a directory',
  ENOENT: 'there is no such file',
}

/** Completes a sentence such as "Cannot save the run: …". */
export function describeDiskError(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)
}
