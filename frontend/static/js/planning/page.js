// The planning pages. The site's own script goes first, since it defines the map.
import "../app.js";
import "./findings.js";
import "./force-rows.js";
import "./node-picker.js";
import "./show-nodes.js";
