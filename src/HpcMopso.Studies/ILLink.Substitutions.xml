<linker>
  <!-- With this switch off, a trimmed program leaves out the chart scripts, and reads them from files. -->
  <assembly fullname="HpcMopso.Studies" feature="HpcMopso.EmbedsCharts" featurevalue="false">
    <resource name="plotly.js" action="remove" />
    <resource name="plotly-webgl.js" action="remove" />
  </assembly>
</linker>
