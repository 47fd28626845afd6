"""Models that value a firm's equity and debt as claims on its assets."""
