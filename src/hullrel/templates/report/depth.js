// The slider of depth. Every reading is worked out in report/view/depth.py; this only shows one.
(() => {
  "use strict";
  const { stops, start } = JSON.parse(document.getElementById("depth-data").textContent);
  const slider = document.getElementById("depth-slider");

  function show() {
    const stop = stops[slider.valueAsNumber];
    slider.setAttribute("aria-valuetext", stop.depth);
    document.getElementById("depth-value").textContent = stop.depth;
    document.getElementById("depth-marker").style.left = `${100 * stop.across}%`;
    document.getElementById("depth-readings").replaceChildren(
      ...stop.readings.map((text) =>
        Object.assign(document.createElement("p"), { textContent: text }),
      ),
    );
  }

  slider.max = stops.length - 1;
  slider.value = start;
  slider.addEventListener("input", show);
  document.getElementById("depth-control").classList.add("live");
  show();
})();
