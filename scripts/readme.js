/**
 * The editor's extension page cannot open a relative link or image, and there is no public repository to
 * point them at. So images are left out, and a link gives the file's path in words.
 */
export function withoutRelativeLinks(markdown) {
  return markdown
    .replace(/^!\[[^\]]*\]\((?!https:)[^)]*\)\s*/gm, '')
    .replace(/\[([^\]]*)\]\((?!https:)([^)#]+)[^)]*\)/g, '$1 (`$2`)');
}
