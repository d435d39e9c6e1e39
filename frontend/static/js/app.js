// What every page loads. Each module defines an element or listens on the document,
// so markup that arrives later works too.
import "./channel-preview.js";
import "./copy.js";
import "./drop-zone.js";
import "./figure.js";
import "./forms.js";
import "./live-fragment.js";
import "./map/element.js";
import "./menus.js";
import "./result/element.js";
import "./upload.js";
