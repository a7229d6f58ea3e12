function render({ model, el }) {
  const button = document.createElement("button");
  button.className = "jupyter-button cl-button";
  const problem = document.createElement("div");
  problem.setAttribute("role", "alert");
  el.append(button, problem);

  const label = () => {
    button.textContent = model.get("label");
    button.title = model.get("help");
  };
  label();
  model.on("change:label", label);

  // The same widget may be on screen twice; only the one that was clicked saves.
  const view = Math.random();
  button.onclick = () => model.send({ view });
  model.on("msg:custom", (answer, buffers) => {
    if (answer.view !== view) return;
    problem.textContent = answer.error ?? "";
    if (answer.error) return;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob(buffers));
    link.download = answer.name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

export default { render };
