$-- Pandoc's template, under both renderers. The look is in report.typ.
$if(by-quarto)$
$-- What Quarto's own subfigures and theorems call on.
$numbering.typ()$
#let subfloat-numbering(figure, part) = numbering("1 (a)", figure, part) // As on the web.
$definitions.typ()$
$for(header-includes)$
$header-includes$
$endfor$
$endif$
#import "/site/templates/report.typ": *
$if(page-language)$
#set text(lang: $page-language$, region: $if(page-region)$$page-region$$else$none$endif$)
$endif$
#let site-link = link-from.with($page-name$, $site-address$)
#show: article.with(name: $page-name$, title: $page-title$, subtitle: [$subtitle$])

$body$
