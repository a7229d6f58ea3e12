# Tiles for JupyterLab's launcher. In a folder without the course, a click copies it in.
- title: Logit coefficients
  description: "Which ratios predict default? Tick predictors and read the models side by side."
  catalog: creditlab
  icon: creditlab-explorer.svg
  type: jupyterlab-commands
  source:
    - {label: Open, id: "docmanager:open", args: {path: widgets/logit.ipynb, factory: Voila Preview}}
- title: ROC and threshold
  description: "Drag one threshold to trade missed defaults against false alarms."
  catalog: creditlab
  icon: creditlab-explorer.svg
  type: jupyterlab-commands
  source:
    - {label: Open, id: "docmanager:open", args: {path: widgets/threshold.ipynb, factory: Voila Preview}}
- title: Distance to default
  description: "From share prices, through GARCH and Merton, to how far a firm is from its debts."
  catalog: creditlab
  icon: creditlab-explorer.svg
  type: jupyterlab-commands
  source:
    - {label: Open, id: "docmanager:open", args: {path: widgets/distance.ipynb, factory: Voila Preview}}
- title: Stress test
  description: "Shock the economy and watch a loan book's survival curve bend."
  catalog: creditlab
  icon: creditlab-explorer.svg
  type: jupyterlab-commands
  source:
    - {label: Open, id: "docmanager:open", args: {path: widgets/stress.ipynb, factory: Voila Preview}}
- title: 0 Start here
  description: "Ten minutes on the kit, its labels, and default."
  catalog: creditlab
  icon: creditlab-lesson.svg
  type: jupyterlab-commands
  source:
    - {label: Open, id: "docmanager:open", args: {path: notebooks/0-start.ipynb, factory: Notebook}}
- title: 1 Logit
  description: "Predicting default with a logit model."
  catalog: creditlab
  icon: creditlab-lesson.svg
  type: jupyterlab-commands
  source:
    - {label: Open, id: "docmanager:open", args: {path: notebooks/1-logit.ipynb, factory: Notebook}}
- title: 2 Distance
  description: "Distance to default with GARCH volatility."
  catalog: creditlab
  icon: creditlab-lesson.svg
  type: jupyterlab-commands
  source:
    - {label: Open, id: "docmanager:open", args: {path: notebooks/2-distance-to-default.ipynb, factory: Notebook}}
- title: 3 Stress
  description: "Stress testing with a Cox model."
  catalog: creditlab
  icon: creditlab-lesson.svg
  type: jupyterlab-commands
  source:
    - {label: Open, id: "docmanager:open", args: {path: notebooks/3-stress-testing.ipynb, factory: Notebook}}
- title: 4 Project
  description: "The three approaches side by side, and your own data."
  catalog: creditlab
  icon: creditlab-lesson.svg
  type: jupyterlab-commands
  source:
    - {label: Open, id: "docmanager:open", args: {path: notebooks/4-project.ipynb, factory: Notebook}}
