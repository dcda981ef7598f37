// Draws what content.c wrote. Areas and cells are painted onto canvas tiles, since a Leaflet
// object for each would not cope with a country. Text from the data is only ever a text node.
"use strict";

const UNITS_PER_DEGREE = 1e6;
const METRES_PER_DEGREE = 111195;
const MOST_LISTED = 300;
const MOST_NAMED = 60;
const HOVER_PIXELS = 7;
const HUES = [8, 135, 322, 178, 210, 265, 46, 85, 26, 292];
const PROBLEM_COLOUR = "#c5221f";

const byId = id => document.getElementById(id);
const content = JSON.parse(byId("content").textContent);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function element(tag, className, ...children) {
	const node = document.createElement(tag);
	node.className = className;
	node.append(...children);
	return node;
}

// ---- Geometry. A point is {x, y} in degrees; a ring is x and y in turn.

const emptyBox = () => ({west: Infinity, south: Infinity, east: -Infinity, north: -Infinity});
const meets = (a, b) => a.west <= b.east && b.west <= a.east && a.south <= b.north && b.south <= a.north;
const isIn = (box, x, y) => box.west <= x && x <= box.east && box.south <= y && y <= box.north;
const boundsOf = box => L.latLngBounds([box.south, box.west], [box.north, box.east]);

function extend(box, x, y) {
	box.west = Math.min(box.west, x);
	box.east = Math.max(box.east, x);
	box.south = Math.min(box.south, y);
	box.north = Math.max(box.north, y);
}

function boxAround(polygons, points = []) {
	const box = emptyBox();
	for (const polygon of polygons) {
		extend(box, polygon.box.west, polygon.box.south);
		extend(box, polygon.box.east, polygon.box.north);
	}
	points.forEach(point => extend(box, point.x, point.y));
	return box;
}

function holds(polygon, x, y) {
	let inside = false;
	for (const ring of isIn(polygon.box, x, y) ? polygon.rings : [])
		for (let i = 0, k = ring.length - 2; i < ring.length; k = i, i += 2)
			if ((ring[i + 1] > y) !== (ring[k + 1] > y) && x < ring[i]
					+ (ring[k] - ring[i]) * (y - ring[i + 1]) / (ring[k + 1] - ring[i + 1]))
				inside = !inside;
	return inside;
}

// ---- The data

// Data on both sides of the antimeridian is shown in one piece.
function makeUnwrapper() {
	const lons = content.areas.flatMap(area => area.polygons.map(rings => rings[0][0]))
		.concat(content.cells.map(cell => cell[1])).map(lon => lon / UNITS_PER_DEGREE);
	const spans = emptyBox();
	lons.forEach(lon => extend(spans, lon, lon < 0 ? lon + 360 : lon));
	const isNarrower = spans.north - spans.south < spans.east - spans.west - 1;
	return lon => lon / UNITS_PER_DEGREE + (isNarrower && lon < 0 ? 360 : 0);
}

function readPolygon(area, rings) {
	const shift = unwrap(rings[0][0]) - rings[0][0] / UNITS_PER_DEGREE, box = emptyBox();
	return {area, box, rings: rings.map(steps => {
		const ring = new Float64Array(steps.length);
		for (let i = 0, lon = 0, lat = 0; i < steps.length; i += 2) {
			ring[i] = (lon += steps[i]) / UNITS_PER_DEGREE + shift;
			ring[i + 1] = (lat += steps[i + 1]) / UNITS_PER_DEGREE;
			extend(box, ring[i], ring[i + 1]);
		}
		return ring;
	})};
}

const readPlace = kind => ([name, lon, lat, range, ...psapKeys]) =>
	({kind, name, range, psapKeys, x: unwrap(lon), y: lat / UNITS_PER_DEGREE});

// After the hues that are easiest to tell apart, steps of the golden angle spread the rest.
function withColours(psap, index) {
	const hue = HUES[index] ?? index * 137.508 % 360;
	return {...psap, polygons: [], fill: `hsl(${hue}, 62%, ${[78, 80, 83][index % 3]}%)`,
		ink: `hsl(${hue}, 60%, 33%)`};
}

const unwrap = makeUnwrapper();
const psaps = new Map(content.psaps.map((psap, index) => [psap.key, withColours(psap, index)]));
const places = content.cells.map(readPlace("Cell")).concat(content.lines.map(readPlace("Line")));
const problems = content.findings.filter(finding => "lon" in finding);
problems.forEach(it => Object.assign(it, {x: unwrap(it.lon), y: it.lat / UNITS_PER_DEGREE}));
for (const area of content.areas) {
	area.psap = psaps.get(area.psap);
	area.polygons = area.polygons.map(rings => readPolygon(area, rings));
	area.polygons.forEach(polygon => area.psap.polygons.push(polygon));
}

// Each area is painted over those that it beats: a more general service, or a larger area.
const stacked = [...content.areas]
	.reverse().sort((a, b) => a.service.length - b.service.length || b.size - a.size)
	.flatMap(area => area.polygons);
let shown = [];

const psapOf = place => psaps.get(place.psapKeys[byId("service").selectedIndex]);
const visiblePlaces = () => byId("show-places").checked ? places : [];
const visibleProblems = () => byId("show-problems").checked ? problems : [];

function areaAt(polygons, x, y) {
	for (let i = polygons.length - 1; i >= 0; i--)
		if (polygons[i].area.inEffect && holds(polygons[i], x, y))
			return polygons[i].area;
	return null;
}

// ---- The map. Degrees map straight onto pixels, so an edge runs just where the module has it.

function homeBox() {
	const box = boxAround(stacked, stacked.length ? [] : places);
	if (box.west > box.east)
		return {west: -180, south: -60, east: 180, north: 75};
	const margin = Math.max(box.north - box.south, 0.01) * 0.06;
	return {west: box.west - margin, south: box.south - margin,
		east: box.east + margin, north: box.north + margin};
}

const home = homeBox();
const squeeze = Math.max(0.2, Math.cos((home.south + home.north) / 2 * Math.PI / 180));
// Pixels to a degree of latitude at zoom 0, where the data just fits the window.
const homeScale = Math.min(Math.max(byId("map").clientHeight, 200) / (home.north - home.south),
	Math.max(byId("map").clientWidth, 200) / (home.east - home.west) / squeeze);
const zoomFor = metresPerPixel => Math.ceil(Math.log2(METRES_PER_DEGREE / metresPerPixel / homeScale));
const map = L.map("map", {
	crs: L.extend({}, L.CRS.Simple, {
		transformation: new L.Transformation(homeScale * squeeze, 0, -homeScale, 0),
		distance: (a, b) => L.CRS.Earth.distance(a, b),
	}),
	minZoom: Math.min(-1, zoomFor(40000)), maxZoom: Math.max(1, zoomFor(0.5)),
	attributionControl: false, fadeAnimation: false,
}).setView(boundsOf(home).getCenter(), 0);

function tracePolygon(pen, view, polygon) {
	pen.beginPath();
	for (const ring of polygon.rings) {
		let lastX = view.x(ring[0]), lastY = view.y(ring[1]);
		pen.moveTo(lastX, lastY);
		for (let i = 2; i < ring.length; i += 2) {
			const x = view.x(ring[i]), y = view.y(ring[i + 1]);
			if (Math.abs(x - lastX) + Math.abs(y - lastY) > 0.7)
				pen.lineTo(lastX = x, lastY = y);
		}
		pen.closePath();
	}
}

function paintAreas(pen, view) {
	for (const polygon of shown.filter(it => meets(it.box, view.box))) {
		const {psap, inEffect} = polygon.area;
		tracePolygon(pen, view, polygon);
		pen.fillStyle = psap.fill;
		pen.strokeStyle = psap.ink;
		pen.lineWidth = Math.min(1.1, (polygon.box.north - polygon.box.south) * view.scale / 40);
		pen.setLineDash(inEffect ? [] : [4, 4]);
		if (inEffect)
			pen.fill("evenodd");
		pen.stroke();
	}
	pen.setLineDash([]);
}

// Dots shrink while they would hide the areas.
function paintPlaces(pen, view) {
	const spacing = Math.sqrt((home.east - home.west) * squeeze * (home.north - home.south)
		/ places.length) * view.scale;
	const radius = Math.max(0.3, Math.min(4.5, spacing / 7));
	pen.strokeStyle = "#fff";
	pen.lineWidth = 1.3;
	for (const place of visiblePlaces().filter(it => isIn(view.box, it.x, it.y))) {
		const x = view.x(place.x), y = view.y(place.y);
		pen.fillStyle = psapOf(place)?.ink ?? "#000";
		if (radius < 2) {
			pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
			continue;
		}
		pen.beginPath();
		if (place.kind === "Cell")
			pen.arc(x, y, radius, 0, 2 * Math.PI);
		else
			pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
		pen.fill();
		pen.stroke();
	}
}

function paintProblems(pen, view) {
	pen.strokeStyle = PROBLEM_COLOUR;
	pen.lineWidth = 2;
	for (const problem of visibleProblems().filter(it => isIn(view.box, it.x, it.y))) {
		pen.beginPath();
		pen.arc(view.x(problem.x), view.y(problem.y), HOVER_PIXELS, 0, 2 * Math.PI);
		pen.stroke();
	}
}

// Its box has a margin, for the marks that reach in from the next tile.
function viewOf(tile, size) {
	const scale = homeScale * 2 ** tile.z, across = scale * squeeze, margin = 2 * HOVER_PIXELS;
	const left = tile.x * size, top = tile.y * size;
	return {scale, x: lon => lon * across - left, y: lat => -lat * scale - top,
		box: {west: (left - margin) / across, east: (left + size + margin) / across,
			south: -(top + size + margin) / scale, north: -(top - margin) / scale}};
}

const Tiles = L.GridLayer.extend({
	createTile(tile) {
		const canvas = element("canvas", ""), size = this.options.tileSize;
		const density = Math.ceil(devicePixelRatio);
		canvas.width = canvas.height = size * density;
		const pen = canvas.getContext("2d"), view = viewOf(tile, size);
		pen.scale(density, density);
		pen.lineJoin = "round";
		[paintAreas, paintPlaces, paintProblems].forEach(paint => paint(pen, view));
		return canvas;
	},
});
const tiles = new Tiles({tileSize: 512, minZoom: map.getMinZoom(), updateWhenZooming: false});
const names = L.layerGroup();

// The point of a grid where the area serves that is farthest from other areas and from the dots.
function roomiestPoint(area, polygons, dots) {
	const steps = 20, box = boxAround(area.polygons), inside = [], outside = [...dots];
	for (let row = 0; row <= steps; row++)
		for (let column = 0; column <= steps; column++) {
			const x = box.west + (box.east - box.west) * column / steps;
			const y = box.south + (box.north - box.south) * row / steps;
			const isInner = row % steps && column % steps && areaAt(polygons, x, y) === area;
			(isInner ? inside : outside).push({x, y});
		}
	for (const point of inside)
		point.room = Math.min(...outside.map(
			other => Math.hypot((other.x - point.x) * squeeze / 2, other.y - point.y)));
	return inside.sort((a, b) => b.room - a.room)[0];
}

function nameAreas() {
	const bounds = map.getBounds(), scale = homeScale * 2 ** map.getZoom();
	const box = {west: bounds.getWest(), south: bounds.getSouth(),
		east: bounds.getEast(), north: bounds.getNorth()};
	const polygons = shown.filter(polygon => meets(polygon.box, box));
	const areas = new Set(polygons.map(polygon => polygon.area));
	const dots = visiblePlaces().filter(place => isIn(box, place.x, place.y));
	names.clearLayers();
	for (const area of areas.size <= MOST_NAMED ? areas : []) {
		const point = roomiestPoint(area, polygons, dots.length <= MOST_NAMED ? dots : []);
		if (point && point.room * scale > 8)
			L.marker([point.y, point.x], {interactive: false, keyboard: false, icon: L.divIcon({
				className: "name", iconSize: [0, 0], html: element("span", "", area.name || area.psap.id),
			})}).addTo(names);
	}
}

// ---- Hovering

function nearest(points, x, y) {
	let best = null, reach = (HOVER_PIXELS / (homeScale * 2 ** map.getZoom())) ** 2;
	for (const point of points) {
		const distance = ((point.x - x) * squeeze) ** 2 + (point.y - y) ** 2;
		if (distance < reach)
			[best, reach] = [point, distance];
	}
	return best;
}

const psapLines = psap => psap
	? [`PSAP ${psap.id}${psap.name && `: ${psap.name}`}`, ...psap.targets.filter(uri => uri !== psap.id)]
	: ["Leads to no PSAP"];

function describe({lng: x, lat: y}) {
	const problem = nearest(visibleProblems(), x, y), area = areaAt(shown, x, y);
	const place = nearest(visiblePlaces(), x, y);
	const areaLines = area ? [area.name || area.psap.id, ...psapLines(area.psap),
		`${area.file}: feature ${area.feature}, ${area.service}`] : [];
	if (problem)
		return ["Problem", problem.text];
	if (!place)
		return areaLines;
	return [`${place.kind} ${place.name}`, ...psapLines(psapOf(place)),
		...place.range ? [`Range ${place.range} m`] : [], ...area ? [`In ${areaLines[0]}`] : []];
}

const tooltip = L.tooltip({direction: "top", offset: [0, -8], opacity: 0.96});

function hover({latlng}) {
	const lines = describe(latlng), {lat, lng} = latlng;
	const position = `${lat.toFixed(5)},${(lng > 180 ? lng - 360 : lng).toFixed(5)}`;
	if (lines.length)
		tooltip.setLatLng(latlng).setContent(element("div", "",
			...[...lines, position].map(line => element("div", "", line)))).addTo(map);
	else
		tooltip.remove();
}

// ---- The side panel

function fillList(id, items, makeRow) {
	const rest = items.length - MOST_LISTED;
	byId(id).replaceChildren(...items.slice(0, MOST_LISTED).map(makeRow),
		...rest > 0 ? [element("li", "more", `and ${rest.toLocaleString("en")} more`)] : []);
}

function row(className, action, ...children) {
	if (!action)
		return element("li", className, ...children);
	const button = element("button", "", ...children);
	button.addEventListener("click", action);
	return element("li", className, button);
}

function listFindings() {
	const [errors, warnings, notes] = ["error", "warning", "note"].map(
		level => content.findings.filter(finding => finding.level === level));
	byId("verdict").textContent = errors.length + warnings.length
		? `${counted(errors.length, "error")}, ${counted(warnings.length, "warning")}` : "No problems";
	fillList("findings", errors.concat(warnings, notes), it => row(it.level,
		"x" in it && (() => map.setView([it.y, it.x], Math.max(map.getZoom(), zoomFor(50)))), it.text));
}

function listPsaps() {
	const wanted = byId("search").value.trim().toLowerCase();
	const matches = text => text.toLowerCase().includes(wanted);
	fillList("psaps", [...psaps.values()].filter(psap => matches(psap.id) || matches(psap.name)
			|| psap.polygons.some(polygon => matches(polygon.area.name))), psap => {
		const swatch = element("span", "swatch"), name = psap.name || psap.polygons[0]?.area.name;
		swatch.style.background = psap.fill;
		return row("", psap.polygons.length && (() => map.fitBounds(boundsOf(boxAround(psap.polygons)))),
			swatch, name || psap.id, " ", element("small", "", name ? psap.id : ""));
	});
}

function redraw() {
	const service = `${byId("service").value}.`;
	shown = stacked.filter(polygon => service.startsWith(`${polygon.area.service}.`));
	tiles.redraw();
	nameAreas();
}

document.title += `: ${content.folder}`;
byId("summary").append(`${content.folder}, as of ${content.time.slice(0, 10)}`, element("br", ""),
	`${counted(content.areas.length, "area")}, ${counted(content.cells.length, "cell")} with a position`);
byId("licence").textContent = content.licence;
content.services.forEach(urn => byId("service").add(new Option(urn, urn)));
["service", "show-places", "show-problems"].forEach(id => byId(id).addEventListener("change", redraw));
byId("search").addEventListener("input", listPsaps);
listFindings();
listPsaps();
redraw();
map.addLayer(tiles).addLayer(names).addControl(L.control.scale({imperial: false, maxWidth: 160}));
map.on("mousemove click", hover).on("mouseout", () => tooltip.remove()).on("moveend", nameAreas);
