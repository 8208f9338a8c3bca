"""The nouns that the other folders pass to each other. Nothing here touches a file."""
