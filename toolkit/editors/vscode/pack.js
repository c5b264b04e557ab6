/** `npm run vsix [-- FILE]` packs the extension. A .vsix is a zip file of the extension and two lists that describe it. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { zipSync } from "fflate";
import { licencesOf } from "../../setup/bundled-packages.js";
import { PROJECT_ROOT } from "../../setup/project-root.js";

const folder = join(PROJECT_ROOT, "toolkit", "editors", "vscode");
const { version } = JSON.parse(readFileSync(join(PROJECT_ROOT, "package.json"), "utf8"));
// Named package.json here, it would make this folder a package of its own.
const manifest = { ...JSON.parse(readFileSync(join(folder, "manifest.json"), "utf8")), version };

const { outputFiles, metafile } = await build({
  absWorkingDir: PROJECT_ROOT,
  entryPoints: [join(folder, "extension.js")],
  external: ["vscode"],
  bundle: true,
  minify: true,
  metafile: true,
  platform: "node",
  format: "cjs",
  target: "node18",
  write: false,
});

const CONTENT_TYPES = `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
  <Default Extension=".json" ContentType="application/json"/>
  <Default Extension=".cjs" ContentType="application/javascript"/>
  <Default Extension=".txt" ContentType="text/plain"/>
  <Default Extension=".vsixmanifest" ContentType="text/xml"/>
</Types>
`;

const PACKAGE_MANIFEST = `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${manifest.name}" Version="${version}" Publisher="${manifest.publisher}"/>
    <DisplayName>${manifest.displayName}</DisplayName>
    <Description xml:space="preserve">${manifest.description}</Description>
    <Properties><Property Id="Microsoft.VisualStudio.Code.Engine" Value="${manifest.engines.vscode}"/></Properties>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets><Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/></Assets>
</PackageManifest>
`;

const licences = `${readFileSync(join(PROJECT_ROOT, "LICENSE"), "utf8")}\n${licencesOf(PROJECT_ROOT, Object.keys(metafile.inputs))}`;
const path = process.argv[2] ?? join(PROJECT_ROOT, `${manifest.name}-${version}.vsix`);
const files = {
  "[Content_Types].xml": Buffer.from(CONTENT_TYPES),
  "extension.vsixmanifest": Buffer.from(PACKAGE_MANIFEST),
  "extension/package.json": Buffer.from(JSON.stringify(manifest, null, 2)),
  "extension/extension.cjs": outputFiles[0].contents,
  "extension/calyx.tmLanguage.json": readFileSync(join(folder, "..", "calyx.tmLanguage.json")),
  "extension/language-configuration.json": readFileSync(join(folder, "language-configuration.json")),
  "extension/LICENSE.txt": Buffer.from(licences),
};
writeFileSync(path, zipSync(files));
console.log(path);
