"""Forward-backward, the noisy channel and the LM-GMM, as Yin et al. (2019) published them."""
