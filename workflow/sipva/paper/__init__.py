"""The method of Liu & Pu (arXiv:2411.06452), section by section, flaws included."""
