"""A model written from scratch, in cloud.toml. Its values are illustrative, not measured."""

from pathlib import Path

import libration

model = libration.load(Path(__file__).with_name("cloud.toml"))
print(model.description)

result = model.analyze(mu=0.01, f=0.2)
print(f"mu = 0.01, f = 0.2: {result.verdict}. {result.reason}")

for share in (0.0, 0.2, 0.4):
    edge = next(row for row in model.critical(f=share) if row.kind == "linear")
    print(f"f = {share}: L4 is linearly stable up to mu = {edge.value:.7f}")
