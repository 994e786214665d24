dist_doc_DATA = \
	docs/commands.md \
	docs/library.md \
	docs/scenes.md
