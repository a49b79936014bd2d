"""XDM itself: types, names, keywords, resources and the resolved field tree. No I/O."""
