"""The file format of a fit, and its migrations. It is public: see docs/saved-fits.md."""
