"""The commands of the menu in Calc. They read cells, ask questions and describe changes."""
