"""The one name resolver: what each name means where it stands, for the compiler and the tools."""
