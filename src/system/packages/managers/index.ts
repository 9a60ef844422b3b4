// The package managers that forkline knows. To add one, describe it in a file of its own and list it here.
import { bun } from './bun.js';
import { bundler } from './bundler.js';
import { cargo } from './cargo.js';
import { composer } from './composer.js';
import { npm } from './npm.js';
import { pnpm } from './pnpm.js';
import { poetry } from './poetry.js';
import type { JsManager, Manager } from './types.js';
import { uv } from './uv.js';
import { yarn } from './yarn.js';

const javascript = [npm, pnpm, yarn, bun];
const others = [composer, cargo, uv, poetry, bundler];

export type JsManagerName = (typeof javascript)[number]['name'];
export type ManagerName = JsManagerName | (typeof others)[number]['name'];

export const JS_MANAGERS: JsManager<JsManagerName>[] = javascript;
export const MANAGERS: Manager<ManagerName>[] = [...javascript, ...others];

/** What the manifest's `packageManager` and PACKAGE_MGR may say. */
export const JS_MANAGER_NAMES: JsManagerName[] = JS_MANAGERS.map(({ name }) => name);

/** For a project that shows no sign of another. */
export const DEFAULT_JS_MANAGER: JsManagerName = npm.name;

export function isJsManager(name: string | undefined): name is JsManagerName {
  return JS_MANAGERS.some((manager) => manager.name === name);
}

export function getManager(name: JsManagerName): JsManager<JsManagerName>;
export function getManager(name: ManagerName): Manager<ManagerName>;
export function getManager(name: ManagerName): Manager<ManagerName> {
  return MANAGERS.find((manager) => manager.name === name) as Manager<ManagerName>;
}
