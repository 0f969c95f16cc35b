"""Text that must stay text. Where one of these does run, all it does is set `FLAG` on `window`."""

FLAG = "wakelineInjected"

HOSTILE = [
    "</script>",
    f"</script><script>window.{FLAG}=1</script>",
    "<!--<script>",
    f'<img src="data:," onerror="window.{FLAG}=1">',
    f'"><svg onload="window.{FLAG}=1">',
    "]]></text></title>",
    "&lt;b&gt; & &#0;",
    'say "hi"',
    "it's",
    "back\\slash\\",
    "\\\"+datum.x+\\'",
    "`${1+1}` {{7*7}} %s {0}",
    "'; drop table events; --",
    "__proto__",
    "constructor",
    "toString",
    "=cmd",
    "@SUM(1+1)",
    "a.b[0]",
    "two\nlines\u2028three",
    "東京 Zürich 🙂",
]
