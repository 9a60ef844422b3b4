export function renderChangedFiles(files: string[]): string | false {
  return files.length > 0 && `These files changed, and should be committed: ${files.join(', ')}`;
}
