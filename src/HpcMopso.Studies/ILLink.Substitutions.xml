<linker>
  <!-- With this switch off, a trimmed program leaves out the chart script, and reads it from a file. -->
  <assembly fullname="HpcMopso.Studies" feature="HpcMopso.EmbedsCharts" featurevalue="false">
    <resource name="plotly.js" action="remove" />
  </assembly>
</linker>
