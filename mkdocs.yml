site_name: eegdl
site_description: Train and compare EEG biometric systems under one protocol
strict: true

nav:
  - index.md
  - getting-started.md
  - How-to:
      - how-to/own-network.md
      - how-to/own-objective.md
      - how-to/own-data.md
      - how-to/across-days.md
      - how-to/evoked.md
      - how-to/transfer.md
      - how-to/add-a-model.md
      - how-to/clusters.md
      - how-to/tracking.md
      - how-to/paper.md
      - how-to/export.md
      - how-to/channels.md
      - how-to/login.md
      - how-to/server.md
  - Measured results:
      - results/index.md
      - results/benchmarks.md
      - results/studies.md
      - results/login.md
      - results/performance.md
  - Reference:
      - reference/data.md
      - reference/public-data.md
      - reference/protocols.md
      - reference/controls.md
      - reference/models.md
      - reference/published-networks.md
      - reference/embeddings.md
      - reference/run-folder.md
      - reference/gallery.md
      - api.md
      - reference/python.md
  - glossary.md
  - architecture.md
  - Appendix:
      - appendix/cubecode.md
      - appendix/papers.md
      - appendix/one_class.md
      - appendix/formats.md

validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]

markdown_extensions:
  - tables
  - toc: {permalink: true}
  - pymdownx.superfences
  - pymdownx.snippets: {check_paths: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: {warn_missing_types: false}
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            show_root_heading: true
            show_root_full_path: false
            show_source: false
