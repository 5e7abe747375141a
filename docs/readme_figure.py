"""Draws the README's figure: python docs/readme_figure.py."""

from pathlib import Path

from matplotlib.figure import Figure

from fdepth import LSClassifier, datasets, plot

X, y = datasets.load_tecator(return_X_y=True)
model = LSClassifier(random_state=0).fit(X[:150], y[:150])
figure = Figure((10, 4), layout="constrained")
left, right = figure.subplots(1, 2, width_ratios=[1.45, 1])
plot.curves(X[:150], y[:150], slopes=True, model=model, ax=left).set_title("training curves")
plot.dd_plot(model, X[150:], y[150:], ax=right).set_title("held-out curves in the depth space")
figure.savefig(Path(__file__).with_name("tecator.png"), dpi=110)
