from hypothesis import strategies as st


@st.composite
def damaged(draw, text):
    """`text` with a few stretches cut out or replaced."""
    scraps = st.sampled_from(
        ["", " ", "\n", "-", "1e999", "nan", "1e9", ",", ";", '"', "x", ":", "*", "$", "[", "é", "RHS"]
    )
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(scraps | st.text(max_size=3)) + text[start + draw(st.integers(0, 8)) :]
    return text
