// The table of steps is the only copy of the tree, so the page also works on paper.
const byId = (id) => document.getElementById(id);
const answers = [];

function currentStep() {
  return answers.length ? answers.at(-1).next : byId("step-1");
}

function show() {
  const step = currentStep();
  byId("now").replaceChildren(...step.querySelector(".what").cloneNode(true).childNodes);
  byId("pass").hidden = byId("fail").hidden = !step.querySelector("a");
  byId("back").disabled = byId("restart").disabled = !answers.length;
  byId("trail").replaceChildren(...answers.map(({ test, passed }) => {
    const item = document.createElement("li");
    item.textContent = `${test}: ${passed ? "passed" : "failed"}`;
    item.className = passed ? "good" : "bad";
    return item;
  }));
}

function answer(passed) {
  const step = currentStep();
  const next = byId(step.querySelector(passed ? "a.pass" : "a.fail").hash.slice(1));
  answers.push({ test: step.querySelector("strong").textContent, passed, next });
  show();
}

byId("pass").onclick = () => answer(true);
byId("fail").onclick = () => answer(false);
byId("back").onclick = () => { answers.pop(); show(); };
byId("restart").onclick = () => { answers.length = 0; show(); };
byId("guide").hidden = false;
show();
