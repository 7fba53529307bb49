/** Plotly, which a desk's template loads before its modules. */

/** @type {{react: (plot: HTMLElement, data: object[], layout: object, config: object) => void}} */
export const Plotly = /** @type {any} */ (window).Plotly;
