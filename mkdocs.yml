# scripts/make_site.py gathers the pages. Run `make docs`.
site_name: HpcMopso
docs_dir: pages
use_directory_urls: false
theme:
  name: material
  font: false
markdown_extensions: [tables, fenced_code, toc]
nav:
  - Start: README.md
  - Tutorials:
      - "Tune a model": docs/tutorials/model.md
      - "Plan a laboratory's experiments": docs/tutorials/sheet.md
      - "Run a solver on a cluster": docs/tutorials/cluster.md
  - Tasks:
      - "Is it the right tool?": docs/choosing.md
      - "Optimise from Python": docs/python.md
      - "Optuna and OpenMDAO": docs/inside.md
      - "Describe a problem": docs/problems.md
      - "Conditions, arrays and catalogues": docs/variables.md
      - "Handle noise": docs/noise.md
      - "Save costly evaluations": docs/surrogate.md
      - "Connect a solver": docs/problem-files.md
      - "Steps, cases and curves": docs/chains.md
      - "Look after a run": docs/simulators.md
      - "Use a cluster": docs/clusters.md
      - "Bring your own data": docs/data.md
      - "Pick and measure": docs/fronts.md
      - "Decide in the report": docs/report.md
      - "Predict and judge progress": docs/predictions.md
      - "Call it from C": docs/c.md
      - "Call it from .NET": docs/dotnet.md
  - Reference:
      - "Python": docs/reference/python.md
      - "Commands": docs/reference/commands.md
      - "Problem file": docs/reference/problem-file.md
      - "C": docs/reference/c.md
      - "File formats": docs/formats.md
      - "Platforms": docs/platforms.md
  - Background:
      - "The default search": docs/search.md
      - "The paper, reproduced": docs/paper.md
      - "Performance": docs/performance.md
      - "Architecture": docs/architecture.md
  - Changelog: CHANGELOG.md
