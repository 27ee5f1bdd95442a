"""Tell writing from drawing, stroke by stroke. Only `training` needs PyTorch."""
