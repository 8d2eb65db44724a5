"""Sphinx settings: `tox -e docs` builds the manual."""

project = "mpclassical"
extensions = ["myst_parser"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
html_title = project
html_show_copyright = False
html_theme_options = {"page_width": "1150px"}
