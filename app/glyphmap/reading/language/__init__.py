"""From the network's odds to text: which characters may appear, and which words are likely."""
