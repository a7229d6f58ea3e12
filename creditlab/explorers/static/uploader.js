const MEGABYTE = 1024 * 1024;
// Under the 1 MiB that some proxies allow a message, headers included.
const CHUNK_BYTES = 1_000_000;
const PATIENCE_MS = 15_000;

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function render({ model, el }) {
  const input = element("input", { type: "file", hidden: true });
  const button = element("button", {
    className: "jupyter-button cl-primary",
    title: "Choose a file, or drop one here.",
  });
  const bar = element("progress", { max: 1, ariaLabel: "Progress" });
  const status = element("span", { className: "tex2jax_ignore mathjax_ignore", role: "status" });
  const problem = element("div", { role: "alert" });
  el.classList.add("cl-uploader");
  el.append(input, button, bar, status, problem);

  let current = null; // the transfer in flight: { id, name, share, answered }

  function draw() {
    const activity = model.get("activity");
    button.textContent = model.get("label");
    bar.hidden = !activity && !current;
    if (current && !activity) {
      bar.value = current.share;
      status.textContent = `Sending ${current.name}: ${Math.round(100 * current.share)}%`;
    } else {
      bar.removeAttribute("value");
      status.textContent = activity || model.get("file_name");
    }
  }

  function complain(text) {
    const className = "cl-message cl-message-error tex2jax_ignore mathjax_ignore";
    problem.replaceChildren(...(text ? [element("div", { className, textContent: text })] : []));
  }

  async function sendChunk(transfer, file, offset) {
    const chunk = await file.slice(offset, offset + CHUNK_BYTES).arrayBuffer();
    const answer = new Promise((resolve) => (transfer.answered = resolve));
    const timer = setTimeout(() => {
      if (current !== transfer || model.get("activity")) return;
      complain("The kernel has not taken the file yet. If no cell is running, reload the page.");
    }, PATIENCE_MS);
    const header = { transfer: transfer.id, name: file.name, size: file.size, offset };
    model.send(header, undefined, chunk.byteLength ? [chunk] : []);
    const { error } = await answer;
    clearTimeout(timer);
    return error;
  }

  async function upload(file) {
    current?.answered?.({});
    current = null;
    complain("");
    const limit = model.get("max_bytes");
    if (file.size > limit) {
      const size = (Math.ceil((10 * file.size) / MEGABYTE) / 10).toFixed(1);
      complain(
        `${file.name} is ${size} MB, and the limit is ${limit / MEGABYTE} MB. ` +
          "Save fewer rows or columns, or zip the file.",
      );
      return draw();
    }
    const transfer = (current = { id: Math.random(), name: file.name, share: 0 });
    let error;
    try {
      let offset = 0;
      do {
        transfer.share = offset / Math.max(file.size, 1);
        draw();
        error = await sendChunk(transfer, file, offset);
        if (current !== transfer) return;
        complain("");
        offset += CHUNK_BYTES;
      } while (!error && offset < file.size);
    } catch (failure) {
      if (current !== transfer) return;
      error = `${file.name} could not be sent (${failure.message}). Choose it again.`;
    }
    current = null;
    complain(error);
    draw();
  }

  button.onclick = () => input.click();
  input.onchange = () => {
    const [file] = input.files;
    input.value = ""; // so that the same file, mended, can be chosen again
    if (file) upload(file);
  };
  el.ondragover = (event) => event.preventDefault();
  el.ondrop = (event) => {
    event.preventDefault();
    event.stopPropagation();
    const [file] = event.dataTransfer.files;
    if (file) upload(file);
  };
  model.on("msg:custom", (answer) => {
    if (answer.transfer === current?.id) current.answered(answer);
  });
  for (const name of ["label", "file_name", "activity"]) model.on(`change:${name}`, draw);
  draw();
}

export default { render };
