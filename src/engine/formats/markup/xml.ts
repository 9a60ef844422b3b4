import { parser } from '@lezer/xml';
import { createNode, findField, isMember, type Node, type Source, type Tree, textOf, walk } from '../../tree/node.js';
import type { Format } from '../format.js';
import { createVerbatim, enclose, readAttributeValue, readDocument, readTagName } from './elements.js';

export const XML: Format = { name: 'xml', parse: parseXml };

/** The attributes that say which of its siblings an element is. The first that it has counts. */
const IDENTIFIERS = 'name android:name android:id android:key id key x:Key x:Name Include Update quantity'.split(' ');
/** The attributes that tell apart the versions of one element. */
const QUALIFIERS = ['type', 'product', 'Condition'];
/** Maven knows a dependency or a plugin by these children. */
const COORDINATES = ['groupId', 'artifactId', 'type', 'classifier'];

/** Elements that are known by their tag, as `parent/child`. */
const SETTING = /^(PropertyGroup|properties|dependency|parent)\/|^modules\/module$/;
/** Elements that a file has one of in each place, whatever their attributes. */
const SECTION = /^(dependencies|dependencyManagement|exclusions|modules|plugins|properties|application)$/;
/** Elements whose order has no meaning, as `parent/child`: in Android, Maven and .NET. */
const UNORDERED = [
  /^(resources|style|plurals|manifest)\/|^application\/(activity|service|receiver|provider|meta-data)$/,
  /^(properties|dependency|parent|dependencies|exclusions|modules)\//,
  /^ItemGroup\/(\w*Reference|PackageVersion|Compile|Content|None|EmbeddedResource|Folder|Using)$/,
  /^PropertyGroup\/|^root\/data$|^appSettings\/add$/,
];

function parseXml(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const faults: number[] = [];
  const parts = readDocument(parser.parse(text).topNode, { source, offset: 0, faults, createElement });
  const [top, second] = parts.filter(isElement);
  const stray = second ?? parts.find(({ kind }) => kind === 'text');
  if (stray) faults.push(stray.start);
  if (top) top.key = nameOf(top);
  const root = createNode('document', source, 0, text.length, faults.length > 0 ? [] : parts);
  root.list = { method: 'xml-elements', stacked: true };
  return { root, errors: faults.map((start) => ({ start, end: start })) };
}

function createElement(tag: Node, content: Node[], closing: Node | undefined): Node {
  const name = readTagName(tag);
  if (!closing) return enclose(`<${name}/>`, [tag]);
  const isBlankValue = content.length === 0 && /^[^\n]+$/.test(tag.source.text.slice(tag.end, closing.start));
  if (isBlankValue || content.some(({ kind }) => kind === 'text')) {
    const value = Object.assign(createVerbatim('scalar', tag, closing), { field: 'value' });
    return enclose(`<${name}>text`, [tag, value, closing]);
  }
  for (const child of content.filter(isElement)) identify(child, name);
  // Only nodes of one kind merge by parts. With the nesting in the kind, a new wrapper is not taken for what it wraps.
  const element = enclose(`<${name}>`.repeat(1 + measureNesting(content, name)), [tag, ...content, closing]);
  element.list = { method: 'xml-elements', stacked: true };
  return element;
}

/** How many levels of elements with this name lie below. */
function measureNesting(content: Node[], name: string): number {
  let levels = 0;
  for (const child of content) {
    walk(child, (node) => {
      levels = Math.max(levels, node.kind.split(`<${name}>`).length - 1);
      return isElement(node);
    });
  }
  return levels;
}

function isElement(node: Node): boolean {
  return isMember(node) && node.kind.startsWith('<');
}

function nameOf(element: Node): string {
  return readTagName(element.children[0] as Node);
}

function identify(element: Node, parentName: string): void {
  const name = nameOf(element);
  const place = `${parentName}/${name}`;
  const identity = SECTION.test(name) ? [] : readIdentity(element);
  if (identity.length === 0 && !SECTION.test(name) && !SETTING.test(place)) return;
  const qualifiers = QUALIFIERS.flatMap((own) => readAttributeValue(element.children[0] as Node, own) ?? []);
  element.key = [name, ...identity, ...qualifiers].join(' ');
  if (!UNORDERED.some((pattern) => pattern.test(place))) return;
  // An MSBuild property can expand those above it, and can be set again to extend it.
  if (parentName === 'PropertyGroup' && textOf(element).includes('$(')) return;
  // F# compiles its files in the order of the list, and an `Update` acts on the items above it.
  if (
    parentName === 'ItemGroup' &&
    /\.fsi?"| Update=|\*/.test(textOf(element.children[0] as Node)) &&
    !/Reference|Version/.test(name)
  )
    return;
  Object.assign(element, { free: true, declares: [element.key] });
}

function readIdentity(element: Node): string[] {
  const readValue = (holder: Node | undefined): string[] => {
    const value = findField(holder, 'value');
    return value ? [textOf(value).trim()] : [];
  };
  const findSetting = (name: string): Node | undefined => element.children.find(({ kind }) => kind === `<${name}>text`);
  if (nameOf(element) === 'module' && findField(element, 'value')) return readValue(element);
  // MSBuild's groups have no names, but each usually holds one kind of item.
  if (nameOf(element) === 'ItemGroup') return element.children.filter(isElement).slice(0, 1).map(nameOf);
  if (findSetting('artifactId')) return COORDINATES.map(findSetting).flatMap(readValue);
  return IDENTIFIERS.flatMap((name) => readAttributeValue(element.children[0] as Node, name) ?? []).slice(0, 1);
}
